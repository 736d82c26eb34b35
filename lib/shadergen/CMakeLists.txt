shadelab_module(shadergen USES core scene language technique)
