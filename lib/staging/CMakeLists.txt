shadelab_module(staging USES core scene language technique shadergen culling)
